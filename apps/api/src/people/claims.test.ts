import { groupsOf, personOf } from './claims.js';

const token = { iss: 'https://login.example.com', sub: '17' };

test('a person keeps their id under another name, and has another at another issuer', () => {
  const { id } = personOf({ ...token, name: 'Before' });
  expect(personOf({ ...token, name: 'After' }).id).toBe(id);
  expect(personOf({ ...token, iss: 'https://other.example.com' }).id).not.toBe(id);
});

test('a name is one printable line, and an address that is not verified is left out', () => {
  expect(
    personOf({ ...token, name: 'A\0\nB\u202e', email: 'a@example.com', email_verified: false }),
  ).toMatchObject({ name: 'A  B', email: null });
  expect(personOf({ ...token, name: 7, email: 'a@example.com' }).name).toBe('a@example.com');
  expect(personOf(token).name).toBe('17');
});

test.each([
  ['groups', { groups: ['a', 7, 'b'] }, ['a', 'b']],
  ['groups', { groups: 'a' }, ['a']],
  ['groups', {}, []],
  ['realm_access.roles', { realm_access: { roles: ['a'] } }, ['a']],
  ['https://example.com/groups', { 'https://example.com/groups': ['a'] }, ['a']],
])('the claim %s of %j gives %j', (claim, claims, groups) => {
  expect(groupsOf(claims, claim)).toEqual(groups);
});
