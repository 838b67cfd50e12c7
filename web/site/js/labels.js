// Words for the lab's names for kinds of things.

import { t } from "./language.js";

/** @type {Record<string, () => string>} */
const MESSAGE_TYPES = {
  "vote-request": () => t("vote-request##message"),
  vote: () => t("vote##message"),
  "manual-start": () => t("manual-start##message"),
  publish: () => t("publish##message"),
  "shard-publish": () => t("shard-publish##message"),
  command: () => t("command##message"),
  reply: () => t("reply##message"),
  redirect: () => t("redirect##message"),
  error: () => t("error##message"),
  replication: () => t("replication##message"),
  ack: () => t("ack##message"),
};

/** @type {Record<string, () => string>} */
const CLIENT_KINDS = {
  smart: () => t("smart##client"),
  dummy: () => t("dummy##client"),
  direct: () => t("direct##client"),
};

/** Some go by Redis's own names, such as ping and meet. @param {string} type */
export const messageType = (type) => MESSAGE_TYPES[type]?.() ?? type;

/** @param {string} kind */
export const clientKind = (kind) => CLIENT_KINDS[kind]?.() ?? kind;
