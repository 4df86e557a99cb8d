/** The paths to all values of a report, as `angles.min` or `history[].cells`. */
export function keysOf(value, path = '') {
  if (value === null || typeof value !== 'object') return [path];
  if (Array.isArray(value)) {
    const inner = value.flatMap((item) => (typeof item === 'object' ? keysOf(item, `${path}[]`) : []));
    return [...new Set([path, ...inner])];
  }
  return Object.entries(value).flatMap(([key, item]) => keysOf(item, path ? `${path}.${key}` : key));
}
