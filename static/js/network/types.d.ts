// The drawing of psiweb/pages/editing/network.py, and the same with the elements that show it.

export interface Station {
  id: string;
  name: string;
  x: number;
  y: number;
  passing: boolean;
}

export interface Section {
  id: string;
  a: string;
  b: string;
  tracks: number;
  closed: boolean;
}

export interface Drawing {
  nodes: Station[];
  sections: Section[];
}

export interface DrawnStation extends Station {
  /** How many sections end here. */
  degree: number;
  mark: SVGGElement;
  dot: SVGCircleElement;
  label: SVGTextElement;
}

export interface DrawnSection extends Section {
  ends: DrawnStation[];
  /** Pixels to the side, to keep parallel sections apart. */
  offset: number;
  mark: SVGGElement;
}
