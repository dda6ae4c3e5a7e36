// Signing in and out.

import { el } from "../../web/dom.js";
import { t } from "../../web/language.js";
import { controls, part } from "../../web/page.js";
import { ask, change } from "./api.js";
import { act, dayInAddress, desk } from "./store.js";
import { button, field, message, outcome, typed } from "./widgets.js";
import { word } from "./words.js";

/** Whose data the page holds. Another account gets a fresh page. */
let owner = "";

// A browser's tabs share one cookie, so a tab that went on would act for the wrong account.
const tabs = new BroadcastChannel("account");
tabs.addEventListener("message", (event) => event.data === owner || location.reload());

/** @param {string} token */
function signIn(token) {
  return act("sign-in", async () => {
    typed.delete("token");
    const account = await change("POST", "/session", { token });
    tabs.postMessage(account.name);
    if (owner !== account.name) {
      // Each role starts on its own usual day.
      desk.date = dayInAddress();
      history.replaceState(null, "");
    }
    if (owner && owner !== account.name) return location.reload();
    owner = account.name;
    scrollTo(0, 0);
    Object.assign(desk, { account, hasSessionEnded: false });
  });
}

/** Signs in with the token of a sign-in link, which then leaves the address and the history. */
export async function followLink() {
  const token = new URLSearchParams(location.hash.slice(1)).get("token");
  if (!token) return;
  history.replaceState(history.state, "", location.pathname + location.search);
  await signIn(token);
}

export async function resume() {
  desk.account ??= await ask("/session").catch(() => null);
  owner = desk.account?.name ?? "";
}

export function signInPart() {
  const submit = () => signIn((typed.get("token") ?? "").replace(/^.*#token=/, "").trim());
  const onkeydown = (/** @type {KeyboardEvent} */ event) => event.key === "Enter" && submit();
  const lead = t(
    "To bid or to send a table, paste the token that the market's operator gave you.",
    "Чтобы подать заявку или передать таблицу, вставьте токен, выданный оператором торгов.",
  );
  const ended = t(
    "Your session has ended. Sign in again; what you were typing has been kept.",
    "Сеанс завершён. Войдите снова: введённые данные сохранены.",
  );
  const token = { type: "password", autocomplete: "current-password", onkeydown };
  return part(
    "signing-in",
    t("Sign in", "Вход"),
    lead,
    desk.hasSessionEnded && message("wait", ended),
    controls(
      field("token", t("Token", "Токен"), token),
      button("sign-in", t("Sign in", "Войти"), submit, "primary"),
    ),
    outcome("sign-in"),
  );
}

/** Who is signed in, and why that failed if it did. */
export function identity() {
  const leave = () => {
    tabs.postMessage("");
    location.reload();
  };
  const signOut = () => act("sign-in", () => change("DELETE", "/session").then(leave));
  const { account } = desk;
  const focus = () => document.getElementById("token")?.focus();
  const toForm = button("to-sign-in", t("Sign in", "Войти"), focus, "small");
  const who = account && [
    el("span", {}, el("b", {}, account.name), ` · ${word(account.role)}`),
    button("sign-out", t("Sign out", "Выйти"), signOut, "small"),
  ];
  return el(
    "div",
    {},
    el("p", { class: "identity" }, who ?? toForm),
    account && outcome("sign-in"),
  );
}
