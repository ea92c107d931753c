import { FailureError } from "@waybill/protocol";

export function errnoOf(error: unknown): string | undefined {
  return error instanceof Error && "code" in error && typeof error.code === "string" ? error.code : undefined;
}

/** A failure that another attempt would only repeat. */
export function refusal(code: string, message: string): FailureError {
  return new FailureError({ code, message, retryable: false });
}

const FINAL: Record<string, [code: string, advice: string]> = {
  ENOENT: ["FILE_NOT_FOUND", "Check the path; to write into a new folder, set `createDirs`."],
  EACCES: ["FILE_ACCESS_DENIED", "Give the executor's user access."],
  EPERM: ["FILE_ACCESS_DENIED", "Give the executor's user access."],
  EROFS: ["FILE_ACCESS_DENIED", "Use a root that can be written to."],
  EISDIR: ["WRONG_FILE_TYPE", "Name a file, not a folder."],
  ENOTDIR: ["WRONG_FILE_TYPE", "A file is where a folder is needed."],
  EEXIST: ["WRONG_FILE_TYPE", "Something else is already there; delete it first."],
  ENOTEMPTY: ["FOLDER_NOT_EMPTY", "Delete it first, with `recursive`."],
  ELOOP: ["BAD_PATH", "Check its symbolic links."],
  ENAMETOOLONG: ["BAD_PATH", "Use a shorter name."],
  EINVAL: ["BAD_PATH", "Check the path."],
};

/** Gives a system error its code. Those not known to be final, such as a full disk, may pass. */
export function explained(error: unknown): unknown {
  if (!(error instanceof Error && "syscall" in error)) return error;
  const errno = errnoOf(error) ?? "UNKNOWN";
  const [code, advice] = FINAL[errno] ?? ["FILE_SYSTEM_ERROR", "Check the disk and try again."];
  const retryable = !(errno in FINAL);
  return new FailureError({ code, message: `${error.message}. ${advice}`, retryable, details: { errno } });
}
