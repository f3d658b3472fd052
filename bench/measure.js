import { readFileSync } from 'node:fs';

export const count = (number) => Math.round(number).toLocaleString('en-US');
export const seconds = (time) => `${time.toFixed(time < 10 ? 2 : 1)} s`;
export const percent = (share) => `${Math.round(share * 100)}%`;
export const milliseconds = (time) => `${(time * 1000).toFixed(1)} ms`;

export function percentile(values, share) {
  return values.toSorted((a, b) => a - b)[Math.ceil(values.length * share) - 1];
}

export function median(values) {
  const sorted = values.toSorted((a, b) => a - b);
  return (sorted[(sorted.length - 1) >> 1] + sorted[sorted.length >> 1]) / 2;
}

/** The seconds that `work` takes. */
export async function timed(work) {
  const start = performance.now();
  await work();
  return (performance.now() - start) / 1000;
}

/** Returns a function that gives the share of CPU time since now that a virtual machine's host kept for others. */
export function watchSteal() {
  const ticks = () => readFileSync('/proc/stat', 'utf8').split(/\s+/, 9).slice(1).map(Number);
  const before = ticks();
  return () => {
    const spent = ticks().map((now, index) => now - before[index]);
    return spent.at(-1) / spent.reduce((sum, each) => sum + each);
  };
}

/**
 * Runs the contenders in turn, `runs` times over, so that a slow minute of the machine hits them all. Each returns an
 * object of numbers, and the result has the median of each number for each contender.
 */
export async function inTurn(runs, contenders) {
  const samples = Object.fromEntries(Object.keys(contenders).map((name) => [name, []]));
  for (let round = 1; round <= runs; round++) {
    for (const [name, contender] of Object.entries(contenders)) {
      const stolen = watchSteal();
      const sample = await contender();
      samples[name].push(sample);
      const figures = Object.entries(sample).map(([key, value]) => `${key} ${Number(value.toPrecision(4))}`);
      console.error(`  run ${round}, ${name}: ${figures.join(', ')}, stolen ${percent(stolen())}`);
    }
  }
  const mapValues = (object, change) => Object.fromEntries(Object.keys(object).map((key) => [key, change(key)]));
  return mapValues(samples, (name) =>
    mapValues(samples[name][0], (key) => median(samples[name].map((each) => each[key]))),
  );
}

export const atLeast = (ratio, bound, of) => verdict(ratio, ratio >= bound, `at least ${bound}×`, of);
export const atMost = (ratio, bound, of) => verdict(ratio, ratio <= bound, `at most ${bound}×`, of);

const verdict = (ratio, met, target, of) => ({ result: `${ratio.toFixed(2)}× ${of}`, target, met });
