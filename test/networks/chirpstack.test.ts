import { testLoop } from './lorawan-loop.js';

testLoop('chirpstack');
