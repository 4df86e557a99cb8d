import { pack } from '../io/scan/packed.js';
import { escapeXml, TextWriter } from '../io/scan/text.js';
import type { MeshData } from '../mesh/data.js';
import type { SvgOptions } from './svg.js';

/** What a page shows. */
export interface Scene extends SvgOptions {
  title: string;
  /** One, or the steps of a series. */
  frames: { time: number; mesh: MeshData }[];
  /** Whether the frames are the passes of a steady loop, whose numbers are no times. */
  arePasses?: boolean;
}

/** Nothing may be fetched, whatever the names in a mesh hold. */
const POLICY = "default-src 'none'; script-src 'unsafe-inline'; style-src 'unsafe-inline'; img-src data:";

/** `viewer` is the text of the package's dist/web/viewer.js. The command and the playground load that only when they need it. */
export function pageWithViewer({ frames, ...rest }: Scene, viewer: string): Uint8Array {
  const out = new TextWriter();
  // Without "<", no name can end the element.
  const embed = (kind: string, value: unknown) =>
    out.line(`<script type="application/json" class="${kind}">${pack(value).replaceAll('<', '\\u003c')}</script>`);
  out.line('<!doctype html>\n<html lang="en">\n<meta charset="utf-8">');
  out.line(`<meta http-equiv="Content-Security-Policy" content="${POLICY}">`);
  out.line('<meta name="viewport" content="width=device-width, initial-scale=1">\n<link rel="icon" href="data:,">');
  out.line(`<title>${escapeXml(rest.title)}</title>\n<body>`);
  embed('scene', { ...rest, times: frames.map(({ time }) => time) });
  for (const { mesh } of frames) embed('frame', mesh);
  out.line(`<script>${viewer}</script>\n</body>\n</html>`);
  return out.bytes();
}
