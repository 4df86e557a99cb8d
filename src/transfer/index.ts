export { type Field, fieldsOf } from '../mesh/fields.js';
export { type TransferOptions, type TransferReport, transfer } from './transfer.js';
