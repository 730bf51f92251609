export * from './network.js';
export * from './settings.js';
export { checkBroker } from './mqtt/check.js';
export { BrokerClient, type ClientOptions, type Delivery } from './mqtt/client.js';
export { BrokerError } from './mqtt/errors.js';
export { MAX_PACKET_BYTES } from './mqtt/packets.js';
export { BrokerPublisher } from './mqtt/publisher.js';
