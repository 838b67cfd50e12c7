// localStorage, which a browser may refuse.

/** @param {string} key */
export function recall(key) {
  try {
    return localStorage.getItem(`slotscope.${key}`);
  } catch {
    return null;
  }
}

/** @param {string} key @param {string} value @returns {boolean} whether it was kept */
export function keep(key, value) {
  try {
    localStorage.setItem(`slotscope.${key}`, value);
    return true;
  } catch {
    return false;
  }
}
