/** The base of every error that orthokit throws on purpose. `code` is stable; the message is for people. */
export class OrthokitError extends Error {
  override name = 'OrthokitError';
  readonly code: string;

  constructor(code: string, message: string, options?: ErrorOptions) {
    super(message, options);
    this.code = code;
  }
}

/** Sizes that do not fit together. */
export class ShapeError extends OrthokitError {
  override name = 'ShapeError';

  constructor(message: string) {
    super('shape', message);
  }
}

/** An argument whose type or entries the function cannot use. */
export class InputError extends OrthokitError {
  override name = 'InputError';

  constructor(code: 'invalid' | 'not-finite' | 'not-symmetric' | 'not-definite' | 'singular', message: string) {
    super(code, message);
  }
}

/** An unknown option, or a value that the option does not take. */
export class OptionError extends OrthokitError {
  override name = 'OptionError';

  constructor(message: string) {
    super('option', message);
  }
}

/** A method that cannot go on with this matrix. The message names one that can. */
export class BreakdownError extends OrthokitError {
  override name = 'BreakdownError';

  constructor(message: string) {
    super('breakdown', message);
  }
}

/** A file that is malformed, or that cannot be read or written. */
export class FileError extends OrthokitError {
  override name = 'FileError';

  constructor(code: 'file-format' | 'file-access', message: string, options?: ErrorOptions) {
    super(code, message, options);
  }
}

/** A problem past a stated limit of size or memory. */
export class LimitError extends OrthokitError {
  override name = 'LimitError';

  constructor(message: string) {
    super('limit', message);
  }
}

/** A back end, instruction set, thread count or MPI library that was asked for and cannot be had. */
export class BackendError extends OrthokitError {
  override name = 'BackendError';

  constructor(message: string, options?: ErrorOptions) {
    super('backend', message, options);
  }
}
