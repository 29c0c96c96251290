// Fields and card settings.

export const SETTINGS_TEXTS = {} as const;
