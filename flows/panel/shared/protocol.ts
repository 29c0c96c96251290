// What passes between a widget's Function node and its page.
import type { MachineState } from "../../../lib/contract/machine";
import type { CardStatus } from "../../../lib/contract/status";

export interface Reading {
  status: CardStatus;
  /** Node-RED's time. The page sends the latest back with each request, which dates it by the same clock. */
  stamp: number;
  /** After this many ms a reading is stale, and a request that quotes it is late. */
  patience: number;
}

export interface MachineView {
  state: MachineState;
  /** Why it is held or stopped, or else its oldest alarm. */
  cause: string;
  wantsReset: boolean;
}

export interface Update {
  reading?: Reading;
  machine?: MachineView;
  /** Why a request did nothing. */
  notice?: string;
}

export const FROM_PAGE = "page";
