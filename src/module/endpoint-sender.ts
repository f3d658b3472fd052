import type { HttpEndpoints } from '../connectors/http/endpoints.js';
import { Sender } from '../connectors/http/sender.js';
import type { NotificationSender } from '../launch/notifications/notification-sender.js';

const ONE_POST = { method: 'POST', attempts: 1, maxWaitSeconds: 0, rejectOn: [] };

/** Sends notifications as `httpWriter` sends items: to a configured address only, and never after a redirect. */
export function endpointSender(endpoints: HttpEndpoints): NotificationSender {
  return {
    send(name, { id, body, headers }, signal) {
      return new Sender(endpoints.get(name), ONE_POST).request({ key: id, body }, signal, headers);
    },
  };
}
