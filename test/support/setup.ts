import fc from "fast-check";
import { afterAll } from "vitest";
import { removeScratch, scratch } from "./files.js";

fc.configureGlobal({ seed: 20_26, numRuns: 60 });
process.env.XDG_CACHE_HOME = scratch();
afterAll(removeScratch);
