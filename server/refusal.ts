import { DamagedLogError, InputError, printable, SeepError } from '../core/errors.js';

/** A request that the server turns down, with the HTTP status that says why. */
export class Refusal extends SeepError {
  constructor(
    readonly status: number,
    message: string,
  ) {
    super(message);
  }
}

const DAMAGED = 422;

/** What a client is told of an error. An unexpected one goes to the server's own output instead. */
export function describeError(error: unknown): { status: number; message: string; damaged?: true } {
  const refusal = asRefusal(error);
  if (!refusal) console.error('seep: internal error\n', error);
  const { status, message } = refusal ?? { status: 500, message: 'internal error' };
  return { status, message: printable(message), ...(status === DAMAGED && { damaged: true }) };
}

function asRefusal(error: unknown): Refusal | null {
  if (error instanceof Refusal) return error;
  if (error instanceof DamagedLogError) return new Refusal(DAMAGED, error.message);
  if (error instanceof InputError) return new Refusal(400, error.message);
  // Fastify and its plugins mark the errors that are the client's.
  if (error instanceof Error && 'statusCode' in error && Number(error.statusCode) < 500) {
    return new Refusal(Number(error.statusCode), error.message);
  }
  return null;
}
