// This script's own URL says what its page was made from.
const { src } = document.currentScript as HTMLScriptElement;
const eventsUrl = new URL(`events${new URL(src).search}`, src);

let events: EventSource | undefined;

/** A browser allows a host six connections, so a hidden tab gives up its own and catches up later. */
function listenWhileVisible(): void {
  events?.close();
  if (document.hidden) return;
  events = new EventSource(eventsUrl);
  events.onmessage = () => {
    events?.close();
    location.reload();
  };
}

// A docs page listens for its frames.
if (!window.frameElement?.hasAttribute('data-roux-preview')) {
  document.addEventListener('visibilitychange', listenWhileVisible);
  listenWhileVisible();
}
