// Which inner lines of a map's mesh, or faces of its layers, are fractures.
import type { Attribute } from './attributes.js';
import { fieldNamed } from './polygon-cells.js';

/** The tag name of the contacts between zones. */
export const CONTACT_GROUP = 'contacts';

/** The line field that is 1 on rivers and other lines that are no fractures. */
export const KEPT_FIELD = 'kept_line';

/** Gives the test of whether an inner line, by its tag and its row in the fields, is neither a contact nor a kept line. */
export function fractureTest(
  names: ReadonlyMap<number, string>,
  fields: readonly Attribute[],
): (tag: number, row: number) => boolean {
  const kept = fieldNamed(fields, KEPT_FIELD);
  // `triangulate` names the sides of its polygons after their rings.
  const isContact = (name: string) => name === CONTACT_GROUP || /^(outline|hole)(_\d+)*$/.test(name);
  const contacts = new Set([...names].filter(([, name]) => isContact(name)).map(([tag]) => tag));
  return (tag, row) => !contacts.has(tag) && kept?.[row] !== 1;
}
