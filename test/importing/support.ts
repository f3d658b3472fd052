/** The routes of checks for one caller of a started app. Each call waits for the end of its execution. */
export function importer({ http }, headers = {}) {
  const post = (path) => http.post(path).set({ Prefer: 'wait=100', ...headers });
  const accepted = async (request) => {
    const { status, text, body } = await request;
    if (status !== 202) throw new Error(`The request gave ${status}: ${text}`);
    return body;
  };
  const upload =
    (route) =>
    (job, content, parameters = {}, name = 'input.csv') =>
      accepted(post(`/jobs/${job}/${route}`).field(parameters).attach('file', Buffer.from(content), name));
  const reuse =
    (route) =>
    ({ id }, parameters?) =>
      accepted(post(`/executions/${id}/${route}`).send(parameters && { parameters }));
  const list =
    (route) =>
    async ({ id }) =>
      (await http.get(`/executions/${id}/${route}?limit=10000`).set(headers).expect(200)).body.items;
  return {
    post,
    get: (path) => http.get(path).set(headers),
    delete: (path) => http.delete(path).set(headers),
    check: upload('checks'),
    launch: upload('executions'),
    checkFrom: reuse('check'),
    launchFrom: reuse('launch'),
    rejects: list('rejects'),
    causes: list('rejects/summary'),
    items: list('items'),
  };
}
