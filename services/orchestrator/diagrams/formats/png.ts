import { createRequire } from "node:module";
import { Problem } from "@waybill/protocol";
import { FONT, type Picture } from "./svg.ts";

const SHARP = 2;
const MAX_PIXELS = 8_000_000;
const MAX_SIDE = 16_000;
const MAX_WAITING = 16;
/** Beyond Latin, Greek, Cyrillic and the diagram's own signs, the bundled font may have no glyph. */
const OTHER_SCRIPT = /[^\n -\u04ff…\ufffd]/;

/** One at a time, so that images never take all the threads that files and DNS share. */
let queue: Promise<unknown> = Promise.resolve();
let waiting = 0;

export async function toPng(picture: Picture): Promise<Uint8Array> {
  if (waiting >= MAX_WAITING)
    throw new Problem(
      "OVERLOADED",
      `${MAX_WAITING} PNGs are waiting to be drawn. Try again, or ask for an SVG.`,
    );
  waiting++;
  const png = queue.then(() => rasterise(picture)).finally(() => waiting--);
  queue = png.catch(() => undefined);
  return png;
}

async function rasterise({ svg, width, height }: Picture): Promise<Uint8Array> {
  const { renderAsync } = await import("@resvg/resvg-js");
  const { resolve } = createRequire(import.meta.url);
  const zoom = Math.min(SHARP, Math.sqrt(MAX_PIXELS / (width * height)), MAX_SIDE / Math.max(width, height));
  const image = await renderAsync(svg.replace(/font-family="[^"]*"/, `font-family="${FONT}"`), {
    fitTo: { mode: "zoom", value: zoom },
    logLevel: "off",
    font: {
      fontFiles: ["", "-Bold"].map((weight) => resolve(`dejavu-fonts-ttf/ttf/DejaVuSansMono${weight}.ttf`)),
      defaultFontFamily: FONT,
      loadSystemFonts: OTHER_SCRIPT.test(svg),
    },
  });
  return image.asPng();
}
