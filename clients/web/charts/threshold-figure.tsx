import { type Session, shownStep } from '../state/session.js';
import { useStore } from '../state/store.js';
import { useLatest } from '../state/use-latest.js';
import { ChartFigure } from './chart-figure.js';
import { usePaced } from './use-paced.js';

const GROWTH_INTERVAL_MS = 500;

/** The whole run's x against step. The cursor lies over the chart, so moving it redraws nothing. */
export function ThresholdFigure({ session }: { session: Session }) {
  const state = useStore(session.store);
  const steps = usePaced(state.load.steps, GROWTH_INTERVAL_MS);
  const { answer: chart, error } = useLatest(() => session.worker.thresholdChart(), [session, steps]);
  if (!chart) return error && <p class="charts-error">{error.message}</p>;

  const lastStep = chart.series[0].points.at(-1)?.x ?? 0;
  const goToPointer = ({ clientX, currentTarget }: MouseEvent) => {
    const { left, width } = (currentTarget as HTMLElement).getBoundingClientRect();
    session.goTo(Math.min(1, (clientX - left) / width) * lastStep);
  };
  const place = Math.min(1, shownStep(state) / Math.max(1, lastStep));
  // The timeline does the same by keyboard.
  const overlay = (
    <div class="chart-seek" data-testid="chart-seek" aria-hidden="true" onClick={goToPointer}>
      <div class="chart-cursor" style={{ left: `${100 * place}%` }} />
    </div>
  );
  return (
    <ChartFigure chart={chart} step={lastStep} overlay={overlay}>
      Click the chart to go to a step.
    </ChartFigure>
  );
}
