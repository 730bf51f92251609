/** Matches a number within `slack` of `value`. */
export const near = (value, slack) => ({
  asymmetricMatch: (got) => Math.abs(got - value) <= slack,
  toAsymmetricMatcher: () => `${value} +/- ${slack}`,
});
