import { token } from 'tenon-di';
import { z } from 'zod';

/** Each is read from the environment: `shutdownMs` from `WORKER_SHUTDOWN_MS`. A bad value fails the build. */
export const settingsSchema = z.object({
  /** With 0, any free port serves. */
  port: z.number().int().min(0).max(65_535).default(0),
  tenants: z.array(z.string()).default(['acme', 'globex']),
  /** How many jobs of one tenant may run at once. */
  concurrency: z.number().int().positive().default(2),
  pollMs: z.number().positive().default(20),
  /** The longest that the whole start may take. */
  startupMs: z.number().positive().default(10_000),
  /** The longest wait for any one thing at shutdown. */
  shutdownMs: z.number().positive().default(1000),
});

export type Settings = z.infer<typeof settingsSchema>;
export const Settings = token<Settings>('Settings');
