import { type MessagePort, receiveMessageOnPort } from 'node:worker_threads';

/** Every native function here takes up to this many integers or pointers, and returns 32 bits. */
export const ARITY = 10;

/** Towards a native thread `target` is a function's address. Towards the control thread it is a callback's number. */
export interface Request {
  target: bigint;
  args: bigint[];
}

export interface LineEnd {
  port: MessagePort;
  /** Counters in shared memory. A sender raises the other side's, which wakes a thread that is blocked on it. */
  ownBell: Int32Array;
  otherBell: Int32Array;
}

type Message = { id: number } & (Request | { result: unknown });

/** Synchronous requests between two threads. They go both ways and nest, as calls on one stack do. */
export class Line {
  readonly #end: LineEnd;
  readonly #serve: (request: Request, reply: (result: unknown) => void) => void;
  readonly #results = new Map<number, unknown>();
  #lastId = 0;

  constructor(end: LineEnd, serve: (request: Request, reply: (result: unknown) => void) => void) {
    this.#end = end;
    this.#serve = serve;
    end.port.on('message', (message) => this.#take(message));
  }

  /** Blocks until the reply is there. Meanwhile `work` is run on every wake-up, and says how long to sleep at most. */
  request(request: Request, work: () => number): unknown {
    const id = ++this.#lastId;
    this.#send({ id, ...request });
    for (;;) {
      const rung = Atomics.load(this.#end.ownBell, 0);
      const milliseconds = work();
      if (this.#results.has(id)) break;
      Atomics.wait(this.#end.ownBell, 0, rung, milliseconds);
    }
    const result = this.#results.get(id);
    this.#results.delete(id);
    return result;
  }

  /** Handles what has arrived, without the event loop. */
  receive(): void {
    for (let next = receiveMessageOnPort(this.#end.port); next; next = receiveMessageOnPort(this.#end.port))
      this.#take(next.message);
  }

  #take(message: Message): void {
    if ('result' in message) this.#results.set(message.id, message.result);
    else this.#serve(message, (result) => this.#send({ id: message.id, result }));
  }

  #send(message: Message): void {
    this.#end.port.postMessage(message);
    Atomics.add(this.#end.otherBell, 0, 1);
    Atomics.notify(this.#end.otherBell, 0);
  }
}
