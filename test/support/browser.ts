import { existsSync } from "node:fs";
import { delimiter, join } from "node:path";
import { pathToFileURL } from "node:url";
import { decode } from "fast-png";
import { chromium } from "playwright-core";

const QUIET = [
  "--disable-background-networking",
  "--disable-component-update",
  "--disable-sync",
  "--disable-quic",
  "--no-first-run",
];
const SOFTWARE_WEBGL = ["--use-angle=swiftshader", "--enable-unsafe-swiftshader"];

/** Chromium from CHROMIUM, or else from the PATH. */
export function launch() {
  const executablePath =
    process.env.CHROMIUM ??
    process.env.PATH.split(delimiter)
      .map((folder) => join(folder, "chromium"))
      .find(existsSync);
  return chromium.launch({ executablePath, args: [...QUIET, ...SOFTWARE_WEBGL] });
}

/** Opens a file, and gathers in `faults` every error, dialog and attempt to reach the network. */
export async function visit(browser, path, before = () => {}) {
  const page = await browser.newPage({ viewport: { width: 1200, height: 900 } });
  const faults = [];
  page.on("console", (message) => message.type() === "error" && faults.push(message.text()));
  page.on("pageerror", (error) => faults.push(error.message));
  page.on("dialog", (dialog) => faults.push("dialog") && dialog.dismiss());
  await page.route(/^(https?|wss?):/, (route) => faults.push(route.request().url()) && route.abort());
  await page.addInitScript(before);
  await page.goto(pathToFileURL(path).href);
  return { page, faults };
}

/** A picture of an element, with the places of the pixels whose colour passes a test. */
export async function picture(locator) {
  const { data, width, height, channels } = decode(await locator.screenshot());
  const where = (passes) => {
    const places = [];
    for (let pixel = 0; pixel < width * height; pixel++)
      if (passes(...data.subarray(channels * pixel, channels * pixel + 3)))
        places.push({ x: pixel % width, y: Math.floor(pixel / width) });
    return places;
  };
  return {
    width,
    height,
    where,
    coloured: (colour) => where((...seen) => seen.every((value, channel) => Math.abs(value - colour[channel]) < 12)),
  };
}
