import { slotToAskFor } from './balance.js';

const held = (holder, ...integrations) =>
  integrations.map((integrationId) => ({ integrationId, holder, heir: null }));

/** Every worker asks in turn, and each slot is handed over, until none asks. */
function settle(slots, workers) {
  for (let moves = 0; ;) {
    for (const worker of workers) Object.assign(slotToAskFor(slots, worker) ?? {}, { heir: worker });
    const asked = slots.filter((slot) => slot.heir);
    if (asked.length === 0) return moves;
    for (const slot of asked) Object.assign(slot, { holder: slot.heir, heir: null });
    moves += asked.length;
  }
}

const sharesOf = (slots, workers) =>
  workers.map((worker) =>
    slots.flatMap((slot) => (slot.holder === worker ? slot.integrationId : [])).join(''),
  );

describe('slots', () => {
  it('spread over workers that join, with no move to spare', () => {
    const slots = held('a', ...'xxxyyyz');
    expect(settle(slots, ['a', 'b', 'c'])).toBe(4);
    expect(sharesOf(slots, ['a', 'b', 'c'])).toEqual(['xyz', 'xy', 'xy']);
  });

  it('stay where a move would only turn the difference round', () => {
    expect(settle([...held('a', 'x', 'y'), ...held('b', 'z')], ['a', 'b'])).toBe(0);
    expect(settle(held('a', 'x'), ['a', 'b'])).toBe(0);
  });
});
