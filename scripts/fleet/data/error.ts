/** A failure that the user can mend, told without a stack. */
export class FleetError extends Error {}

/** A file that could not be read to its end. */
export interface FileError {
  file: string;
  error: string;
}

/** No file gave any data. */
export class UnreadableFiles extends FleetError {
  constructor(readonly errors: FileError[]) {
    super(errors.map(({ file, error }) => `${file}: ${error}`).join('\n'));
  }
}
