// Requests to the desk.

import { t } from "../../web/language.js";

/** How long to wait before each new try of a change, in milliseconds. */
const PAUSES = [500, 1500, 4000];
const PATIENCE = 70_000;

export class Problem extends Error {
  /**
   * @param {number} status 0 where no answer came.
   * @param {string} detail
   * @param {import("./shapes.js").Fault[]} [faults]
   */
  constructor(status, detail, faults = []) {
    super(detail);
    this.status = status;
    this.faults = faults;
  }
}

/**
 * The address of a route, in the reader's language.
 * @param {string} path
 */
export function address(path) {
  return `api/v1${path}${path.includes("?") ? "&" : "?"}lang=${document.documentElement.lang}`;
}

/**
 * @param {string} path
 * @param {RequestInit} [request]
 * @returns {Promise<any>}
 */
export async function ask(path, request) {
  const silence = () => {
    throw new Problem(0, t("The desk does not answer.", "Торговая система не отвечает."));
  };
  const signal = AbortSignal.timeout(PATIENCE);
  const response = await fetch(address(path), { signal, ...request }).catch(silence);
  if (response.ok) return response.status === 204 ? null : response.json().catch(silence);
  // A proxy's own errors are not JSON.
  const { detail, faults } = await response.json().catch(() => ({}));
  const { status } = response;
  const plain =
    status === 413
      ? t("The file is too large.", "Файл слишком велик.")
      : t(`The request failed (HTTP ${status}).`, `Запрос не выполнен (HTTP ${status}).`);
  throw new Problem(
    status,
    detail?.replace(/^./, (/** @type {string} */ first) => first.toUpperCase()) ?? plain,
    faults ?? [],
  );
}

/**
 * Sends a change. Every try carries the same key, so the desk takes it at most once.
 * @param {"POST" | "PUT" | "DELETE"} method
 * @param {string} path
 * @param {Blob | string | object} [content] A table, or else a value to send as JSON.
 */
export async function change(method, path, content) {
  const isTable = content instanceof Blob || typeof content === "string";
  const headers = {
    "Idempotency-Key": crypto.getRandomValues(new Uint32Array(4)).join("-"),
    "X-Requested-With": "crossclear",
    "Content-Type": isTable ? "application/octet-stream" : "application/json",
  };
  const request = { method, headers, body: isTable ? content : JSON.stringify(content) };
  for (let tries = 0; ; tries += 1) {
    try {
      return await ask(path, request);
    } catch (error) {
      if (!(error instanceof Problem) || ![0, 502, 504].includes(error.status)) throw error;
      if (tries === PAUSES.length) {
        error.message += t(
          " Your request may still have arrived: check before you send it again.",
          " Запрос мог быть получен: проверьте это, прежде чем отправлять его повторно.",
        );
        throw error;
      }
      await new Promise((resolve) => setTimeout(resolve, PAUSES[tries]));
    }
  }
}
