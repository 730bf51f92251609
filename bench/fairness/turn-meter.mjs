// Loaded into the API with --import. On SIGUSR2 it prints the most processor time that the main thread has spent
// between two timer ticks since the last signal. Unlike wall time, that leaves out waiting for a core. Linux only.
import { openSync, readSync } from 'node:fs';
import { isMainThread } from 'node:worker_threads';

if (isMainThread) {
  const file = openSync('/proc/thread-self/schedstat');
  const text = Buffer.alloc(64);
  const cpuMs = () => parseInt(text.toString('latin1', 0, readSync(file, text, 0, text.length, 0))) / 1e6;
  let [lastMs, longestMs] = [cpuMs(), 0];
  setInterval(() => {
    const nowMs = cpuMs();
    longestMs = Math.max(longestMs, nowMs - lastMs);
    lastMs = nowMs;
  }, 1).unref();
  process.on('SIGUSR2', () => {
    console.log(longestMs);
    longestMs = 0;
  });
}
