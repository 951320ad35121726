import type { ResultTopic } from './result-topic.js';
import type { Stream, Subscriber } from './subscriber.js';

/** Patches while a client keeps up; a new snapshot when it has missed an edition. */
export class ResultStream implements Stream {
  coveredBytes = 0;
  private sentNumber = 0;

  constructor(
    private readonly subscriber: Subscriber,
    private readonly topic: ResultTopic,
  ) {}

  async advance(): Promise<void> {
    const { number, step, bytes, results, patches } = await this.topic.editionAfter(
      this.sentNumber,
      this.subscriber.closed,
    );
    const follows = this.sentNumber > 0 && number === this.sentNumber + 1;
    await this.subscriber.tell(
      follows ? { type: 'patches', step, patches } : { type: 'snapshot', step, results },
    );
    this.sentNumber = number;
    this.coveredBytes = bytes;
  }
}
