import type { Board } from "./types.js";

/** Such a profile stands for a kind of board, or is the user's own. */
export function isGeneric({ vendor }: Board): boolean {
  return !vendor || vendor === "Wattlet";
}

export function boardName(board: Board): string {
  return isGeneric(board) || board.name.startsWith(board.vendor!)
    ? board.name
    : `${board.vendor} ${board.name}`;
}
