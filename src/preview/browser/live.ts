// The live reload client. This script's URL holds the state of its page: see server/live-reload.ts.
const { src, dataset } = document.currentScript as HTMLScriptElement;
const eventsUrl = new URL(`events${new URL(src).search}`, src);

for (const warning of JSON.parse(dataset.warnings ?? '[]') as string[])
  console.warn('[roux] %s', warning);

let events: EventSource | undefined;

/** A browser opens at most six connections to a host, so a hidden tab closes its own. */
function listenWhileVisible(): void {
  events?.close();
  if (document.hidden) return;
  events = new EventSource(eventsUrl);
  events.onmessage = () => {
    events?.close();
    location.reload();
  };
}

// A frame needs no connection: its docs page reloads instead.
if (!window.frameElement?.hasAttribute('data-roux-preview')) {
  document.addEventListener('visibilitychange', listenWhileVisible);
  listenWhileVisible();
}
