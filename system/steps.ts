// Work that is asynchronous only if something that it waits for is. An async function always is, so no thread can block on one.

/** Reads as an async function, with `yield*` for `await`. */
export type Steps<T> = Generator<unknown, T, unknown>;

export function* awaited<T>(value: T): Steps<Awaited<T>> {
  return (yield value) as Awaited<T>;
}

export function runSteps<T>(steps: Steps<T>, from = steps.next()): T | Promise<T> {
  let step = from;
  while (!step.done && typeof Object(step.value).then !== 'function') step = steps.next(step.value);
  if (step.done) return step.value;
  return Promise.resolve(step.value).then(
    (value) => runSteps(steps, steps.next(value)),
    (error) => runSteps(steps, steps.throw(error)),
  );
}
