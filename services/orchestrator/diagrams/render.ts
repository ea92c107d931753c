import type { Compiled } from "../definitions/compile/workflow.ts";
import { toAscii } from "./formats/ascii.ts";
import { toMermaid } from "./formats/mermaid.ts";
import { toPng } from "./formats/png.ts";
import { toSvg } from "./formats/svg.ts";
import { workflowDiagram } from "./model/build.ts";
import type { Diagram } from "./model/model.ts";

export const DIAGRAM_FORMATS = ["mermaid", "ascii", "svg", "png"] as const;
export type DiagramFormat = (typeof DIAGRAM_FORMATS)[number];

/** Only a PNG's content is bytes. */
export interface Drawing {
  format: DiagramFormat;
  mediaType: string;
  content: string | Uint8Array;
}

interface Renderer {
  mediaType: string;
  draw(diagram: Diagram): string | Promise<Uint8Array>;
}

export const RENDERERS: Record<DiagramFormat, Renderer> = {
  mermaid: { mediaType: "text/plain", draw: toMermaid },
  ascii: { mediaType: "text/plain", draw: toAscii },
  svg: { mediaType: "image/svg+xml", draw: (diagram) => toSvg(diagram).svg },
  png: { mediaType: "image/png", draw: (diagram) => toPng(toSvg(diagram)) },
};

export async function render(diagram: Diagram, format: DiagramFormat): Promise<Drawing> {
  const { mediaType, draw } = RENDERERS[format];
  return { format, mediaType, content: await draw(diagram) };
}

/** For a definition with no errors, registered or not. */
export function drawWorkflow(
  compiled: Compiled,
  format: DiagramFormat,
  version = compiled.definition.version?.toString(),
): Promise<Drawing> {
  return render(workflowDiagram(compiled, version), format);
}
