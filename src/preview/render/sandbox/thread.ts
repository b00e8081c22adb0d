import path from 'node:path';
import { SHARE_ENV, Worker } from 'node:worker_threads';
import { clearInterval, setImmediate, setInterval } from '../../../async/timers';
import type { Project } from '../project';
import { Bridge, createBridgeEnds } from './bridge';
import { packProject } from './packed-project';
import { BEAT_MS, PULSE, type Order, type Report, type WorkerData } from './protocol';

const WATCH_MS = 2 * BEAT_MS;

export interface ThreadEvents {
  onReport(report: Report): void;
  /** Called again and again for as long as the thread does not come up for air. */
  onStall(ms: number): void;
  onCrash(error: Error): void;
}

/** One worker, and a watch on its pulse. */
export class Thread {
  readonly #pulse = new Int32Array(new SharedArrayBuffer(8));
  readonly #worker: Worker;
  readonly #bridge: Bridge;
  readonly #watch: NodeJS.Timeout;
  readonly #unsent: Order[] = [];
  #hasEnded = false;

  constructor(project: Project, isLive: boolean, events: ThreadEvents) {
    const [near, far] = createBridgeEnds();
    this.#bridge = new Bridge(near, project.timeLimit * 1000, () => events.onStall(Infinity));
    const workerData: WorkerData = {
      project: packProject(project, this.#bridge),
      bridge: far,
      pulse: this.#pulse,
      isLive,
    };
    const crash = (error: Error): void => void (this.#hasEnded || events.onCrash(error));
    this.#worker = new Worker(path.join(__dirname, 'worker.js'), {
      workerData,
      transferList: [far.port],
      env: SHARE_ENV,
    })
      .on('message', (report: Report) => this.#hasEnded || events.onReport(report))
      .on('error', crash)
      .on('exit', (code) => crash(new Error(`It ended its thread, with the code ${code}`)));

    // Rounds are counted, not time: neither a busy main thread nor a sleeping machine is a stall.
    let [beats, rounds] = [0, 0];
    this.#watch = setInterval(() => {
      const now = Atomics.load(this.#pulse, PULSE.beats);
      [beats, rounds] = [now, now === beats ? rounds + 1 : 0];
      if (rounds > 0) events.onStall(rounds * WATCH_MS);
    }, WATCH_MS).unref();
  }

  /** The id of the tenant whose code ran last, or 0 for roux's own. */
  get tenant(): number {
    return Atomics.load(this.#pulse, PULSE.tenant);
  }

  send(order: Order): void {
    // Waking a thread costs more than a message does, so those of one turn go together.
    if (this.#unsent.push(order) === 1)
      setImmediate(() => this.#worker.postMessage(this.#unsent.splice(0)));
  }

  keepProcessAlive(isNeeded: boolean): void {
    if (isNeeded) this.#worker.ref();
    else this.#worker.unref();
  }

  end(): void {
    this.#hasEnded = true;
    clearInterval(this.#watch);
    this.#bridge.close();
    // Not awaited: a thread that is inside a system call ends only when that returns.
    void this.#worker.terminate();
    this.#worker.unref();
  }
}
