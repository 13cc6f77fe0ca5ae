// How the check and the app tell each other where they are.

/** What has happened, as lines that start with the user's name. The check asks for it under /events. */
export const events = [];

/** The users whose slow work may go on. Workers cancel a request that only waits for a callback, so that work polls. */
export const released = new Set();

export const pause = (milliseconds) => new Promise((resolve) => setTimeout(resolve, milliseconds));

export async function untilReleased(user) {
  do await pause(10);
  while (!released.has(user));
}
