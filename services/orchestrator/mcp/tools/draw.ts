import { Type } from "@sinclair/typebox";
import { field, Problem } from "@waybill/protocol";
import { DIAGRAM_FORMATS } from "../../diagrams/render.ts";
import { READS, textResult } from "../tool.ts";
import { argumentsOf, nativeTool } from "./native.ts";

/** In base64 this is the 5 MB that models' APIs commonly take. */
const MAX_IMAGE_BYTES = 3_750_000;
const NOTE_CHARACTERS = 200;

export const draw = nativeTool({
  name: "draw",
  title: "Draw a workflow or an execution",
  description:
    "A diagram of a workflow, or of an execution with the status of each step. Give one of the two.",
  input: argumentsOf({
    workflow: Type.Optional(Type.String({ description: "A workflow's name." })),
    version: Type.Optional(Type.String({ description: "Of the workflow. Left out, the latest." })),
    execution: Type.Optional(Type.String({ description: "An execution's id." })),
    format: Type.Optional(
      field.oneOf(DIAGRAM_FORMATS, {
        default: "mermaid",
        description: "png is an image; the others are text.",
      }),
    ),
  }),
  annotations: READS,

  async run(
    { orchestrator: { diagrams }, caller, budget },
    { workflow, version, execution, format = "mermaid" },
  ) {
    if (!workflow === !execution)
      throw new Problem("INVALID_REQUEST", "Give either workflow (a name) or execution (an id).");
    const { content, mediaType } = await (execution
      ? diagrams.execution(caller, execution, { format })
      : diagrams.workflow(caller, workflow ?? "", { format, ...(version && { version }) }));

    if (typeof content !== "string") {
      if (content.length > MAX_IMAGE_BYTES) throw tooLarge(format, `${MAX_IMAGE_BYTES} bytes`);
      return {
        content: [{ type: "image", mimeType: mediaType, data: Buffer.from(content).toString("base64") }],
      };
    }
    if (content.length <= budget) return textResult(content);
    if (format === "svg") throw tooLarge(format, `${budget} characters (mcpMaxResultChars)`);
    const shown = content.slice(0, content.lastIndexOf("\n", budget - NOTE_CHARACTERS) + 1);
    return textResult(
      `${shown}%% Cut: ${shown.length} of ${content.length} characters. The format png shows all of it.`,
    );
  },
});

function tooLarge(format: string, limit: string): Problem {
  return new Problem(
    "TOO_LARGE",
    `As ${format} the diagram is past the limit of ${limit}. Ask for another format.`,
  );
}
