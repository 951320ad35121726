import type { ReportPlan } from './report.js';
import { scalingSections } from './scaling/index.js';

export const PAPER_REPORT: ReportPlan = {
  title: 'Boundary effects in invasion percolation, reproduced',
  flags: [],
  sections: [],
};

export const LONG_REPORT: ReportPlan = {
  title: 'Boundary effects in invasion percolation, past the paper',
  flags: ['--long'],
  sections: scalingSections,
};
