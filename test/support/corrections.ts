// What the tests of corrections have in common.
export const samplesOf = (admin, id) => admin.all(`/v1/devices/${id}/samples?limit=1000`);
export const errorAt25Ppm = async (admin, id) =>
  (await admin.get(`/v1/devices/${id}/calibration`)).rtc.curve[13].errorPpm;
export const actions = async (admin) => (await admin.all('/v1/audit')).map(({ action }) => action);
export const flipped = (samples) => samples.map((sample) => ({ ...sample, offsetMs: -sample.offsetMs }));
export const csvOf = (samples) =>
  ['device,at,tempC,offsetMs', ...samples.map((s) => [s.device, s.at, s.tempC, s.offsetMs].join())].join(
    '\n',
  );

export async function importSamples(admin, samples, query = '') {
  const lines = await admin.post(`/v1/imports?${query}`, csvOf(samples), { 'content-type': 'text/csv' });
  await admin.settle();
  return JSON.parse(lines.trim().split('\n').at(-1));
}

export async function act(admin, method, path, body?) {
  const answer = await admin.succeed(method, path, body);
  await admin.settle();
  return answer;
}

export const rounded = (value) =>
  JSON.parse(
    JSON.stringify(value, (key, item) =>
      key === 'createdAt' ? undefined : typeof item === 'number' ? Number(item.toFixed(2)) + 0 : item,
    ),
  );
