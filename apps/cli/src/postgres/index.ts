export { hasCluster } from './cluster.js';
export { EmbeddedPostgres, embeddedUrl, type EmbeddedOptions } from './embedded.js';
