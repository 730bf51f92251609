import type { RtcPart } from '../part.js';
import { evenScale, signAndMagnitude } from '../steps.js';
import { oneRegister } from '../trimmers.js';

const OSCTRIM = { register: 'OSCTRIM', address: 0x08, mask: 0xff };
// A step adds or drops two of a minute's 32,768 x 60 cycles.
const STEP_PPM = 1e6 / 983_040;

export const mcp79410: RtcPart = {
  name: 'mcp79410',
  title: 'Microchip MCP79410',
  family: /^mcp794(0[012mnx]?|1[012x]?)(?!\d)/,
  source: 'Microchip AN1413',
  notes: ['A step is 1.01725 ppm, which AN1413 rounds to 1.'],
  unconfirmed: [],
  ...oneRegister(OSCTRIM, evenScale(STEP_PPM, -127, 127), signAndMagnitude(0x80, 0x7f)),
};
