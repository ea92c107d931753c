import { dirname, resolve } from "node:path";
import {
  definersOf,
  filesNear,
  isCodeFile,
  modulesNear,
  namesCalledBy,
  namesCalledIn,
  neighboursOf,
  oldestFirst,
  readWorkflowFiles,
  type WorkflowFile,
  withCalled,
} from "@waybill/host";
import { describeThrown } from "@waybill/protocol";
import { type Settings, StartupError } from "@waybill/runtime";
import type { Workflow } from "@waybill/sdk";
import { type Loader, loaderFor, loadWorkflows } from "../../code/modules.ts";
import { invalidWorkflow, printWarnings, surroundingsAmong } from "../validate.ts";

/** A workflow and all that it calls. */
export interface Cast {
  /** Valid, and in the order to register in. The last is the one to run, unless a function is. */
  files: WorkflowFile[];
  code?: {
    main: { name: string; version: string | undefined } | undefined;
    /** Starts workers for the functions. */
    serve(url: string, token: string | undefined): Promise<{ close(): Promise<void> }>;
  };
}

export async function castOf(path: string, name: string | undefined, settings: Settings): Promise<Cast> {
  const loader = isCodeFile(path) ? await loaderFor(dirname(path)) : undefined;
  const main = loader && (await mainOf(loader, path, name));
  const own = main ? [] : await readWorkflowFiles([path], settings);
  if (!main && name !== undefined)
    throw new StartupError(`--name is for a module, and ${path} holds one workflow.`);
  const callsCode = own.some((file) => file.callsCode?.length);
  const neighbours = await (main || callsCode
    ? filesNear([{ path }], own, settings)
    : neighboursOf(own, settings));

  const modules = new Set(main ? [resolve(path)] : []);
  let files = withCalled(own, neighbours);
  // Files and modules may call each other in turn.
  for (let size = -1; size < files.length + modules.size; ) {
    size = files.length + modules.size;
    const called = [...files.flatMap(namesCalledBy), ...[...modules].flatMap(namesCalledIn)];
    const named = neighbours.filter(({ compiled }) => called.includes(compiled?.definition.name ?? ""));
    files = withCalled([...files, ...named], neighbours);
    const others = called.filter((each) => !files.some(({ compiled }) => compiled?.definition.name === each));
    for (const each of others)
      for (const module of definersOf(each, modulesNear(path, settings))) modules.add(module);
  }

  const surroundings = await surroundingsAmong([...neighbours, ...own], settings);
  for (const file of files) {
    const { errors, warnings } = file.check(surroundings);
    if (errors.length > 0) throw invalidWorkflow(file.path, errors);
    printWarnings(file.path, warnings);
  }
  files = [...oldestFirst(files.slice(own.length)), ...own];
  if (modules.size === 0) return { files };
  return { files, code: await codeOf(loader ?? (await loaderFor(dirname(path))), [...modules], main) };
}

/** The one with that name, else the default export or the only one. Of several versions, the latest. */
async function mainOf(loader: Loader, path: string, name: string | undefined): Promise<Workflow> {
  const all = await loadWorkflows(loader, [path]);
  const names = [...new Set(all.map((workflow) => workflow.name))];
  const exported = await loader.load(path);
  const preferred = loader.sdk.isWorkflow(exported.default) ? exported.default : undefined;
  const wanted = name ?? (names.length === 1 ? names[0] : undefined);
  const main = wanted === undefined ? preferred : all.findLast((workflow) => workflow.name === wanted);
  if (main) return main;
  throw new StartupError(
    names.length === 0
      ? `${path} exports nothing made with defineWorkflow.`
      : `${path} exports ${names.join(", ")}. Choose one of them with --name.`,
  );
}

async function codeOf(loader: Loader, modules: string[], main: Workflow | undefined): Promise<Cast["code"]> {
  const workflows = await loadWorkflows(loader, modules);
  const { Family } = await import("@waybill/sdk/family");
  return {
    main: main && { name: main.name, version: main.config.version },
    async serve(url, token) {
      const waybill = await loader.sdk.Waybill.connect({ url, token });
      const family = new Family(waybill, {
        name: "run",
        onError: (error) => console.error(describeThrown(error)),
      });
      await family.add(workflows).catch(async (error: unknown) => {
        await waybill.close();
        throw new StartupError(describeThrown(error));
      });
      return waybill;
    },
  };
}
