// The entry of the pool's threads. Nothing that it imports may load Nest or `#fleet`, which would double their memory.
import { historyOf, judgeMeters, trendOffsets } from '#reports';
import { fitClockFile } from '../files/clock-fit.js';
import { fitNtcFile, fitNtcPoints } from '../files/ntc-fit.js';
import { calculate } from '../tools/calculate.js';
import { perform, type Call } from './outcome.js';

const TASKS = [calculate, fitClockFile, fitNtcFile, fitNtcPoints, historyOf, judgeMeters, trendOffsets];

export default (call: Call) => perform(TASKS, call);
