/** The job scripts on a real one-node SLURM, which this test starts on loopback. It needs root. */
import { execFileSync } from "node:child_process";
import { randomBytes } from "node:crypto";
import { once } from "node:events";
import { chmodSync, existsSync, mkdirSync } from "node:fs";
import { createServer } from "node:net";
import { hostname } from "node:os";
import { join, resolve } from "node:path";
import { afterAll, expect, test } from "vitest";
import { COMMAND, dcoe, start, until } from "../../support/command.js";
import { resultsIn, scratch, write } from "../../support/files.js";

const home = scratch();
const at = (name) => join(home, name);
const env = {
  ...process.env,
  PATH: `${process.env.PATH}:/usr/sbin`,
  SLURM_CONF: at("slurm.conf"),
  DCOE: COMMAND,
  DCOE_CPUS: "1",
};
const slurm = (program, ...args) => execFileSync(program, args, { env, cwd: home, encoding: "utf8" }).trim();
const daemons = [];

async function freePorts(count) {
  const servers = Array.from({ length: count }, () => createServer().listen(0, "127.0.0.1"));
  await Promise.all(servers.map((server) => once(server, "listening")));
  const ports = servers.map((server) => server.address().port);
  await Promise.all(servers.map((server) => once(server.close(), "close")));
  return ports;
}

async function startCluster() {
  const [controllerPort, nodePort] = await freePorts(2);
  const settings = {
    ClusterName: "test",
    SlurmctldHost: `${hostname().split(".")[0]}(127.0.0.1)`,
    SlurmctldPort: controllerPort,
    SlurmdPort: nodePort,
    SlurmUser: "root",
    AuthInfo: `socket=${at("munge.socket")}`,
    CommunicationParameters: "NoInAddrAny,NoCtldInAddrAny",
    SlurmdParameters: "config_overrides",
    ProctrackType: "proctrack/linuxproc",
    TaskPlugin: "task/none",
    SelectType: "select/cons_tres",
    SelectTypeParameters: "CR_CPU",
    MailProg: "/bin/true",
    StateSaveLocation: at("state"),
    SlurmdSpoolDir: at("spool"),
    SlurmctldPidFile: at("slurmctld.pid"),
    SlurmdPidFile: at("slurmd.pid"),
    NodeName: "node NodeAddr=127.0.0.1 CPUs=3",
    PartitionName: "all Nodes=node Default=YES State=UP",
  };
  write(
    "slurm.conf",
    Object.entries(settings)
      .map(([name, value]) => `${name}=${value}\n`)
      .join(""),
    home,
  );
  for (const folder of ["state", "spool"]) mkdirSync(at(folder));
  chmodSync(write("munge.key", randomBytes(128), home), 0o600);
  const munge = [
    "--foreground",
    "--force",
    `--socket=${at("munge.socket")}`,
    `--key-file=${at("munge.key")}`,
    `--pid-file=${at("munge.pid")}`,
    `--seed-file=${at("munge.seed")}`,
  ];
  daemons.push(start("munged", munge, { env }));
  await until(() => existsSync(at("munge.socket")));
  daemons.push(start("slurmctld", ["-D"], { env }), start("slurmd", ["-D", "-N", "node"], { env }));
  await until(async () => (await start("sinfo", ["-h", "-o", "%t"], { env }).ended).stdout.trim() === "idle");
}

afterAll(async () => {
  for (const { child, ended } of daemons.reverse()) {
    child.kill();
    await ended;
  }
});

test("an array of three shards and its merge give the files of a plain run", async () => {
  await startCluster();
  const [folder, plain, out] = [resolve("sample-data"), scratch(), at("my results")];
  const options = ["--permutations", "100", "--methods", "all"];
  expect(slurm(resolve("pipelines/slurm/submit.sh"), "3", folder, ...options, "--out", out)).toMatch(
    /shards: job \d+\nmerge: job \d+/,
  );
  expect((await dcoe("cohort", folder, ...options, "--no-cache", "--out", plain)).status).toBe(0);
  await until(() => slurm("squeue", "-h") === "");
  expect(slurm("squeue", "-h", "-t", "all", "-r", "-o", "%T").split("\n")).toEqual(Array(4).fill("COMPLETED"));
  expect(Object.keys(resultsIn(out))).toContain("cohort_summary.tsv");
  expect(resultsIn(out)).toEqual(resultsIn(plain));
});
