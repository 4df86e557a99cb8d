import { type Attribute, POINT, vertexMark } from './attributes.js';

/** The tagged points of a mesh, such as its wells. One with no name goes by its tag. */
export function namedPoints({
  vertexAttributes,
}: {
  vertexAttributes: Attribute[];
}): { vertex: number; tag: number; name: string }[] {
  const { values = [], names } = vertexMark(vertexAttributes, POINT) ?? {};
  const found = [];
  for (let vertex = 0; vertex < values.length; vertex++)
    if (values[vertex])
      found.push({ vertex, tag: values[vertex], name: names?.get(values[vertex]) ?? `${values[vertex]}` });
  return found;
}
