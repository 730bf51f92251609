/** How a series is drawn. Any two in one plot differ in shape or dash as well as in colour. */
export interface Look {
  color: string;
  shape: 'line' | 'band' | 'bar' | 'outline' | 'dot' | 'ring' | 'triangle' | 'diamond' | 'cross';
  dash?: string;
}

const BLUE = '#1b5fa8';
const ORANGE = '#c4610a';
const GREEN = '#1d7a46';
const GREY = '#6b7684';
const RED = '#b3261e';
const PURPLE = '#7b47b3';

const BAND_OPACITY = 0.16;

export const LOOKS = {
  main: { color: BLUE, shape: 'line' },
  mainBand: { color: BLUE, shape: 'band' },
  mainBar: { color: BLUE, shape: 'bar' },
  measured: { color: BLUE, shape: 'dot' },
  forecast: { color: BLUE, shape: 'line', dash: '2 3' },
  untrimmed: { color: ORANGE, shape: 'line', dash: '6 3' },
  untrimmedBar: { color: ORANGE, shape: 'outline' },
  fleet: { color: PURPLE, shape: 'line', dash: '8 3 2 3' },
  reference: { color: GREY, shape: 'line', dash: '2 3' },
  allowed: { color: GREEN, shape: 'band' },
  seen: { color: GREY, shape: 'band' },
  limit: { color: RED, shape: 'line', dash: '4 4' },
  update: { color: GREEN, shape: 'triangle' },
  shift: { color: PURPLE, shape: 'diamond' },
  step: { color: RED, shape: 'cross' },
  outlier: { color: GREY, shape: 'ring' },
} satisfies Record<string, Look>;

const COLORS = [BLUE, ORANGE, GREEN, PURPLE, RED, GREY];
const DASHES = [undefined, '6 3', '2 3', '8 3 2 3', '12 4'];

/** For any number of lines of one kind. */
export function nthLook(index: number): Look {
  return { shape: 'line', color: COLORS[index % COLORS.length]!, dash: DASHES[index % DASHES.length] };
}

export function stroke({ color, dash }: Look) {
  return { stroke: color, strokeDasharray: dash, strokeWidth: 1.5 };
}

export function wash({ color }: Look) {
  return { fill: color, fillOpacity: BAND_OPACITY };
}
