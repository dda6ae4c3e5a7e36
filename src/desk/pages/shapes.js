// The answers of the API, as far as the pages read them. Only the type checker loads this file.

/** @typedef {{name: string, role: string, zones: string[]}} Account */
/** @typedef {{id: string, state: string, name: string | null, sections: string[]}} Zone */
/** @typedef {{id: string, name: string | null, zones: string[], interstate: boolean}} Section */

/**
 * @typedef {object} Terms
 * @property {string} currency
 * @property {number[]} hours
 * @property {string} volume_step
 * @property {string} utc_offset
 * @property {string | null} price_floor
 * @property {string | null} price_cap
 * @property {Zone[]} zones
 * @property {Section[]} sections
 */

/**
 * @typedef {object} Schedule
 * @property {string} date
 * @property {"open" | "closed" | "clearing" | "published"} state
 * @property {string} gate_opens
 * @property {string} gate_closes
 * @property {string} publish_by
 */

/** @typedef {"capacity" | "tariffs" | "collateral"} TableName */
/** @typedef {{table: TableName, from?: string, to?: string, hours?: number[], awaited?: string[]}} Missing */
/** @typedef {Schedule & {published_at: string | null, failure: string | null, missing: Missing[], terms: Terms}} Day */
/** @typedef {{message: string, problem: string, remedy: string, line: number | null, column: string | null}} Fault */
/** @typedef {{number: number, link: string, text: string}} Entry */

/**
 * A rejected bid has no number, and in the answer to its file no time or entry either.
 * @typedef {object} Receipt
 * @property {string} reference
 * @property {"standing" | "rejected" | "replaced" | "withdrawn"} status
 * @property {Fault[]} faults
 * @property {string[]} warnings
 * @property {string} bid
 * @property {string} received_at
 * @property {string | null} replaces
 * @property {Entry} entry
 */

/** @typedef {{hour: number, volume: string, min_volume: string, partial: boolean, section: string, price: string}} Row */
/** @typedef {Receipt & {side: string, zone: string, rows: Row[]}} Bid */

/**
 * @typedef {object} Run
 * @property {number} attempt
 * @property {"clearing" | "verifying" | "published" | "failed"} stage
 * @property {string} started_at
 * @property {string | null} failure
 * @property {number | null} hours
 * @property {number | null} optimal_hours
 * @property {number | null} proven_hours
 * @property {boolean} verified
 * @property {string[]} warnings
 */

/**
 * @typedef {object} Readiness
 * @property {Day} day
 * @property {boolean} auto_clear
 * @property {{name: string, zones: string[], standing: number, rejected: number, last_received_at: string | null}[]} participants
 * @property {{table: TableName, account: string, role: string, received_at: string | null, rows: number | null}[]} tables
 * @property {Run | null} run
 */

/** @typedef {Record<string, any> & {tables: Record<string, Record<string, string | number | null>[]>}} Paper */

export {};
