// The kinds of fields in formats that state only their width.
import { type Attribute, type FieldKind, kindOf } from '../../mesh/attributes.js';

/** The arrays in which meshio, Gmsh, VTK and their like number things. */
const LABELS =
  /^((medit|gmsh|su2|tetgen|triangle|cell_tags|point_tags)(:|$)|vtk(Original|Ghost|Block|Composite|ProcessId|ValidPoint)|(CellEntity|Material|Region|Global(Node|Element)?|Pedigree|Object|Block|bulk_(node|element)_)Ids?$)/i;
const TENSORS = /metric|hessian|tensor|stress|strain/i;

export const KINDS: FieldKind[] = ['label', 'scalar', 'vector', 'tensor', 'matrix'];

/** What an array of Gmsh or VTK is by their customs. Three components are a vector, even on a planar mesh. */
export function customaryKind({ name, components }: Pick<Attribute, 'name' | 'components'>): FieldKind | undefined {
  if (LABELS.test(name)) return 'label';
  if (components === 3) return TENSORS.test(name) ? undefined : 'vector';
  return components === 6 ? 'tensor' : undefined;
}

/** The kind that a file must note, since a reader would take the field for another. */
export function kindToNote(field: Attribute, dimension: number, guess = customaryKind(field)): FieldKind | undefined {
  if (!field.kind && guess === 'label') return undefined;
  const kind = kindOf(field, dimension);
  return kind === kindOf({ ...field, kind: guess }, dimension) ? undefined : kind;
}

/** Takes the kind off a field whose width says as much. */
export function dropPlainKind(field: Attribute, dimension: number): void {
  if (field.kind === kindOf({ ...field, kind: undefined }, dimension)) delete field.kind;
}
