import { expect, it } from 'vitest';
import { makePlan } from '../../../core/ensemble/make-plan.js';
import { checkOutcomes, checkTask } from '../../../core/ensemble/redis/messages.js';
import { runMembers } from '../../../core/ensemble/run-members.js';

const { plan } = await makePlan({ size: '6x8', seed: 1, runs: 3, analyzers: ['summary'] });
const task = { plan, members: [0, 1] };

it('refuses a malformed task, and loads no code that one names', async () => {
  expect(checkTask(task)).toBe(task);
  const specs = [{ ...plan.specs[0], size: '../6x8' }];
  for (const bad of [
    null,
    {},
    { plan, members: [3] },
    { plan, members: [0.5] },
    { ...task, plan: { ...plan, specs } },
  ])
    expect(() => checkTask(bad)).toThrow(/malformed/);
  const analyzers = [{ ...plan.analyzers[0], source: './docs/examples/front-height.mjs' }];
  await expect(runMembers({ ...task, plan: { ...plan, analyzers } }, { modules: {} })).rejects.toThrow(
    /analyzer/,
  );
});

it("refuses results that are malformed, or not the task's own", async () => {
  const [first, second] = JSON.parse(JSON.stringify(await runMembers(task, { modules: {} })));
  expect(checkOutcomes([first, second], task)).toEqual([first, second]);
  const changes = [
    { member: 1 },
    { steps: -1 },
    { digest: 'ab' },
    { tallies: [] },
    { tallies: [{ a: ['1'] }] },
    { examples: undefined },
  ];
  for (const bad of [null, [first], ...changes.map((change) => [{ ...first, ...change }, second])])
    expect(() => checkOutcomes(bad, task)).toThrow(/malformed/);
});
