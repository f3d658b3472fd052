import { completed } from '../sql/support.js';

/** The requests of a correction and an undo, for a client from `clientOf`. Each waits for the end of its run. */
export function followUpsOf(app) {
  const post = (id, path) => app.http.post(`/executions/${id}/${path}`).set('Prefer', 'wait=100');
  const accepted = async (request) => {
    const { status, body, text } = await request;
    if (status !== 202) throw new Error(`The request gave ${status}: ${text}`);
    return completed(body);
  };
  return {
    post,
    /** Sends text as a file, and anything else as JSON. */
    correct: ({ id }, content) =>
      accepted(
        typeof content === 'string'
          ? post(id, 'corrections').attach('file', Buffer.from(content), 'corrected.csv')
          : post(id, 'corrections').send(content),
      ),
    undo: ({ id }) => accepted(post(id, 'undo')),
    download: async ({ id }, query = {}) =>
      (await app.http.get(`/executions/${id}/rejects`).query(query).set('Accept', 'text/csv').expect(200)).text,
    rejects: ({ id }) => app.all(`/executions/${id}/rejects`),
    items: ({ id }) => app.all(`/executions/${id}/items`),
  };
}

export const totals = (written, filtered = 0, rejected = 0) => ({
  records: written + filtered + rejected,
  written,
  filtered,
  rejected,
});
