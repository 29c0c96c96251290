// The part of the editor's API that the forms use. The published types predate Node-RED 4.

/** Properties as a flow holds them: any may be missing, or of any type. */
export type Saved = Record<string, unknown>;

export interface Translator {
  _(key: string, values?: Saved): string;
}

export interface EditorNode extends Saved, Translator {
  id: string;
  credentials?: Saved;
  _def?: { defaults?: Record<string, PropertyDefinition> };
}

export interface PropertyDefinition {
  value: unknown;
  type?: string;
  required?: boolean;
  validate?: (this: EditorNode, value: unknown, options: unknown) => true | string;
}

export type NodeDefinition = Saved & ThisType<EditorNode>;

interface Editor {
  nodes: {
    node(id: string): EditorNode | undefined;
    workspace(id: string): Saved | undefined;
    eachConfig(visit: (node: EditorNode) => void): void;
    eachNode(visit: (node: EditorNode) => void): void;
  };
  editor: { validateNode(node: EditorNode): boolean };
  events: Record<"on" | "off", (event: string, listener: (node: EditorNode) => void) => void>;
  view: { redraw(): void };
  sidebar: { addTab(tab: Saved): void; show(id: string): void; config: { refresh(): void } };
  actions: { add(name: string, action: () => void, options: { label: string }): void };
  user: { hasPermission(permission: string): boolean };
  utils: { validateTypedProperty(value: string, type: string, options: Saved): true | string };
}

export const RED = (window as unknown as { RED: Editor }).RED;

export const CARD_TYPE = "m114-card";

/** Makes a property's `validate` from a function that returns an error message or undefined. */
export function validator(
  problemOf: (node: EditorNode) => string | undefined,
): PropertyDefinition["validate"] {
  // eslint-disable-next-line @typescript-eslint/no-unused-vars -- Node-RED shows the message only if `validate` has two parameters.
  return function (_value, _options) {
    return problemOf(this) ?? true;
  };
}
