// JSON that holds typed arrays and maps exactly, as {"float64": BASE64}, {"int32": BASE64} and {"map": ENTRIES}.
import { toBase64 } from './base64.js';

function encode({ buffer, byteOffset, byteLength }: Float64Array | Int32Array): string {
  return new TextDecoder().decode(
    toBase64(new Uint8Array(buffer, byteOffset, byteLength), new Uint8Array(4 * Math.ceil(byteLength / 3))),
  );
}

function decode(text: string): ArrayBuffer {
  const letters = atob(text);
  const bytes = new Uint8Array(letters.length);
  for (let i = 0; i < bytes.length; i++) bytes[i] = letters.charCodeAt(i);
  return bytes.buffer;
}

export function pack(whole: unknown): string {
  return JSON.stringify(whole, (_, value) => {
    if (value instanceof Float64Array) return { float64: encode(value) };
    if (value instanceof Int32Array) return { int32: encode(value) };
    return value instanceof Map ? { map: [...value] } : value;
  });
}

/** The caller vouches for the type. */
export function unpack<T>(text: string): T {
  return JSON.parse(text, (_, value) => {
    if (value?.float64 !== undefined) return new Float64Array(decode(value.float64));
    if (value?.int32 !== undefined) return new Int32Array(decode(value.int32));
    return value?.map && !Array.isArray(value) ? new Map(value.map) : value;
  });
}
