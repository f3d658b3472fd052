/** What one attempt posts. */
export interface NotificationRequest {
  readonly id: string;
  readonly body: string;
  readonly headers: Readonly<Record<string, string>>;
}

/** Why an attempt failed, and how long the endpoint asked to be left alone. */
export interface SendFailure {
  readonly problem: string;
  readonly retryAfterMs?: number;
}

/** Reaches the configured HTTP endpoints, which belong to a layer that this one may not import. */
export abstract class NotificationSender {
  /** Makes one request. It resolves to undefined if the endpoint accepts it, and throws only if the signal aborts. */
  abstract send(endpoint: string, request: NotificationRequest, signal: AbortSignal): Promise<SendFailure | undefined>;
}
