/** A request that is turned down. Its message is for the user, and nothing has changed. */
export class Refusal extends Error {
  /** The HTTP status that fits; other links show only the message. */
  readonly status: number;

  constructor(message: string, status = 400) {
    super(message);
    this.status = status;
  }
}

export function messageOf(error: unknown): string {
  return error instanceof Error ? error.message : String(error);
}

/** `subject` is what needs it. */
export function missingPart(part: string, subject: string): Refusal {
  return new Refusal(`${subject}: this image was built without ${part}`);
}
