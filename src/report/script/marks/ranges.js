// Sets of frames, as ranges that are in order and do not touch.

/** @type {(ranges: Frames[], gone: Frames) => Frames[]} */
export const without = (ranges, gone) =>
  ranges
    .flatMap(({ start, end }) => [
      { start, end: Math.min(end, gone.start) },
      { start: Math.max(start, gone.end), end },
    ])
    .filter(({ start, end }) => start < end);

/** @type {(ranges: Frames[], added: Frames) => Frames[]} */
export function including(ranges, added) {
  const touching = ranges.filter(({ start, end }) => start <= added.end && added.start <= end);
  const joined = {
    start: Math.min(added.start, ...touching.map((range) => range.start)),
    end: Math.max(added.end, ...touching.map((range) => range.end)),
  };
  return [...without(ranges, joined), joined].sort((a, b) => a.start - b.start);
}

/** From one frame to another, both included, in either order. @type {(a: number, b: number) => Frames} */
export const between = (a, b) => ({ start: Math.min(a, b), end: Math.max(a, b) + 1 });
