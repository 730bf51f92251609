import type { PartFacts } from '../../part-description.js';

export const none: PartFacts = {
  name: 'none',
  title: 'No trim, or unknown',
  source: 'None is needed',
  notes: [
    'Choose this if you do not know the clock chip. Standard DLMS meters expose no trim.',
    'Its devices get a rate, a forecast, alerts, reports and a place in the sync plan. They get shifts if maxShiftMs allows them.',
  ],
  unconfirmed: [],
};
