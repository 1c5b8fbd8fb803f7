export interface SelfTestState {
  startedAt?: number;
}
