// The API's objects, as far as the page uses them. docs/api.md describes them.

export interface Position {
  latitude: number;
  longitude: number;
}

export interface Station extends Position {
  name: string;
  country: string;
  letter: string;
  frequency_hz: number;
}

export interface Due extends Station {
  start: string;
  distance_nm: number;
}

export interface Channel {
  frequency_hz: number | null;
  state: "no_samples" | "overload" | "noise" | "other_signal" | "signal";
  level_dbfs: number | null;
  signal: { centre_hz: number; ebn0_db: number } | null;
  last_heard: string | null;
  due: Due[];
}

export interface Arriving {
  frequency_hz: number | null;
  id: string | null;
  subject: string | null;
  subject_name: string | null;
  text: string;
}

export interface Alarm {
  number: number;
  title: string;
  raised: string;
  text: string;
}

export interface Status {
  version: string;
  time: string;
  position: Position | null;
  slot: string | null;
  fault: string | null;
  remark: string | null;
  channels: Channel[];
  arriving: Arriving[];
  alarms: Alarm[];
}

export interface Spectrum {
  channel: number;
  low_hz: number;
  high_hz: number;
  levels_dbfs: number[];
}

export interface Feature {
  geometry:
    | { type: "Point"; coordinates: number[] }
    | { type: "LineString"; coordinates: number[][] }
    | { type: "MultiLineString" | "Polygon"; coordinates: number[][][] }
    | { type: "MultiPolygon"; coordinates: number[][][][] };
  properties: {
    key: number;
    id: string | null;
    subject: string | null;
    in_force: boolean;
    shape: string;
    doubtful: boolean;
    ice_side?: string | null;
  };
}

export interface Message extends Arriving {
  key: number;
  plain_text: string;
  complete: boolean;
  error_rate: number;
  received: string | null;
  first_received: string;
  copies: number;
  unread: boolean;
  in_force: boolean;
  cancelled: boolean;
  sender: { name: string; sure: boolean; candidates: Station[] } | null;
  issued: string | null;
  expires: string | null;
  urgency: string | null;
  wind: string | null;
  freezing_spray: boolean;
  positions: { doubtful: boolean }[];
  distance_nm: number | null;
  features: Feature[];
}

export interface MessagePage {
  messages: Message[];
  older_than: number | null;
  unread: number;
}
