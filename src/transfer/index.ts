export { type Field, fieldsOf } from './fields.js';
export { type TransferOptions, type TransferReport, transfer } from './transfer.js';
