import { testLoop } from './lorawan-loop.js';

testLoop('things-stack');
