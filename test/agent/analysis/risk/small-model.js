/** Two trees on pending sectors and temperature, small enough to score by hand. */
export function smallModel() {
  const stump = (feature, threshold, left, low, high) =>
    [
      [0.5, feature, threshold, left, 10],
      [low, -1, 0, 0, 0],
      [high, -1, 0, 0, 0],
    ].flat();
  return {
    format: 'drivewatch-risk-model',
    version: 1,
    days_ahead: 7,
    seed: 1,
    kinds: [
      {
        kind: 'ata hdd',
        features: ['pending_sectors', 'temperature_celsius', 'power_on_hours', 'pending_sectors_7d'],
        typical: [0, 30, 20_000, 0],
        thresholds: { '0.5%': 0.7, '1%': 0.6 },
        trees: [stump(0, 4, 0.75, 0.2, 1), stump(1, 50, 0.5, 0.45, 0.8)],
        young: { under_hours: 2160, trees: [stump(3, 0, 0.5, 0.1, 0.9)] },
      },
    ],
  };
}
