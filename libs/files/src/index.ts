export { checkSamples } from './check-samples.js';
export { DEVICE_FILE, SAMPLE_FILE, type RecordKind } from './columns/fields.js';
export { recordOptionsSchema, type RecordOptions } from './options.js';
export { filePreviewSchema, type FilePreview } from './preview.js';
export { requireSettled, TooLargeError } from './questions.js';
export { RecordFile, type Batch, type RejectedFileRow } from './record-file.js';
export { readRtFile, rtOptionsSchema, type RtFile } from './thermistor/rt-file.js';
export * from './write-csv.js';
