// Where a worker starts. It is loaded by its path, so it has to stay a file of its own.

import { parentPort, workerData } from 'node:worker_threads';
import { RenderError } from '../failure';
import { Bridge } from './bridge';
import { createJobs } from './jobs';
import { unpackProject } from './packed-project';
import { packFailure, type Order, type Report, type WorkerData } from './protocol';
import { Tenancy } from './tenancy';

const { project: packed, bridge, pulse, isLive } = workerData as WorkerData;
const report = (message: Report): void => parentPort!.postMessage(message);
const project = unpackProject(packed, new Bridge(bridge));
const tenancy = new Tenancy(pulse, report, project.timeLimit, isLive);
const jobs = createJobs(project, tenancy, isLive) as unknown as Record<
  string,
  (input: unknown) => unknown
>;

async function carryOut({ job, name, input }: Order): Promise<void> {
  let outcome: Report;
  try {
    outcome = { job, value: await jobs[name]!(input) };
  } catch (error) {
    outcome = { job, failure: packFailure(RenderError.of(error)) };
  }
  // A stray rejection comes to light only once the microtasks are through.
  setImmediate(report, outcome);
}

parentPort!.on('message', (orders: Order[]) => orders.forEach((order) => void carryOut(order)));
