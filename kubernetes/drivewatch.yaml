# drivewatch on every Linux node. Load the image on the nodes, or push it to your registry and change the three
# `image` lines. Then: kubectl apply -f drivewatch.yaml
apiVersion: v1
kind: Namespace
metadata:
  name: drivewatch
  labels:
    # Kubernetes lets only a privileged container open the node's drives.
    pod-security.kubernetes.io/enforce: privileged
---
apiVersion: v1
kind: ConfigMap
metadata:
  name: drivewatch
  namespace: drivewatch
data:
  # Both containers read this. After a change: kubectl -n drivewatch rollout restart daemonset/drivewatch
  config.yaml: |
    web:
      listen_address: ":9633"
---
apiVersion: apps/v1
kind: DaemonSet
metadata:
  name: drivewatch
  namespace: drivewatch
  labels:
    app.kubernetes.io/name: drivewatch
spec:
  selector:
    matchLabels:
      app.kubernetes.io/name: drivewatch
  updateStrategy:
    type: RollingUpdate
    rollingUpdate:
      # Two agents cannot share a node's state folder.
      maxSurge: 0
      maxUnavailable: 10%
  template:
    metadata:
      labels:
        app.kubernetes.io/name: drivewatch
      annotations:
        kubectl.kubernetes.io/default-container: agent
    spec:
      automountServiceAccountToken: false
      enableServiceLinks: false
      # A failing drive is a likely cause of the pressure that evicts pods.
      priorityClassName: system-node-critical
      nodeSelector:
        kubernetes.io/os: linux
      tolerations:
        - operator: Exists
      initContainers:
        # The kubelet makes the state folder for root.
        - name: state
          image: localhost/drivewatch:0.1.0
          command: [install, -d, -o, "9633", -g, "9633", -m, "700", /var/lib/drivewatch]
          securityContext:
            runAsUser: 0
            allowPrivilegeEscalation: false
            readOnlyRootFilesystem: true
            capabilities:
              drop: [ALL]
              add: [CHOWN, FOWNER]
            seccompProfile:
              type: RuntimeDefault
          resources:
            requests: { cpu: 10m, memory: 16Mi }
            limits: { memory: 64Mi }
          volumeMounts:
            - { name: state, mountPath: /var/lib/drivewatch }
      containers:
        - name: probe
          image: localhost/drivewatch:0.1.0
          # Leaves the pod's network, then root, and keeps the five capabilities that the systemd unit grants.
          command:
            - unshare
            - --net
            - setpriv
            - --reuid=9633
            - --regid=9633
            - --clear-groups
            - --no-new-privs
            - --bounding-set=-all,+sys_rawio,+sys_admin,+syslog,+dac_override,+mknod
            - --inh-caps=-all,+sys_rawio,+sys_admin,+syslog,+dac_override,+mknod
            - --ambient-caps=-all,+sys_rawio,+sys_admin,+syslog,+dac_override,+mknod
            - drivewatch
            - probe
          env:
            - { name: DRIVEWATCH_PROBE_SOCKET, value: /run/drivewatch-probe/probe.sock }
          securityContext:
            privileged: true
            runAsUser: 0
            readOnlyRootFilesystem: true
          # The default is in /dev, which is the node's here.
          terminationMessagePath: /run/termination-log
          terminationMessagePolicy: FallbackToLogsOnError
          # No CPU limit on either container: a throttled read looks like a drive that is slow to answer.
          resources:
            requests: { cpu: 50m, memory: 48Mi }
            limits: { memory: 256Mi }
          volumeMounts:
            # A container's own /dev lacks the drives that are plugged in after its start.
            - { name: dev, mountPath: /dev }
            - { name: socket, mountPath: /run/drivewatch-probe }
            - { name: config, mountPath: /etc/drivewatch, readOnly: true }
        - name: agent
          image: localhost/drivewatch:0.1.0
          args: [run]
          env:
            - name: DRIVEWATCH_HOST_NAME
              valueFrom:
                fieldRef:
                  fieldPath: spec.nodeName
            - { name: DRIVEWATCH_PROBE_SOCKET, value: /run/drivewatch-probe/probe.sock }
            - { name: DRIVEWATCH_PATH_MOUNTINFO, value: /host/mountinfo }
          ports:
            - { name: metrics, containerPort: 9633 }
          securityContext:
            runAsNonRoot: true
            runAsUser: 9633
            runAsGroup: 9633
            allowPrivilegeEscalation: false
            readOnlyRootFilesystem: true
            capabilities:
              drop: [ALL]
            seccompProfile:
              type: RuntimeDefault
          terminationMessagePolicy: FallbackToLogsOnError
          # With web.config.file, which guards these paths too, change all three to `tcpSocket: { port: metrics }`.
          startupProbe:
            httpGet: { path: /-/healthy, port: metrics }
            periodSeconds: 5
            failureThreshold: 60
          livenessProbe:
            httpGet: { path: /-/healthy, port: metrics }
            periodSeconds: 30
            timeoutSeconds: 10
            failureThreshold: 4
          # Not /-/ready: a drive that hangs its first read must not hide the node or hold up a rollout.
          readinessProbe:
            httpGet: { path: /-/healthy, port: metrics }
            timeoutSeconds: 10
          # The limit leaves room for a `kubectl exec`.
          resources:
            requests: { cpu: 50m, memory: 96Mi }
            limits: { memory: 512Mi }
          volumeMounts:
            - { name: state, mountPath: /var/lib/drivewatch }
            - { name: socket, mountPath: /run/drivewatch-probe, readOnly: true }
            - { name: config, mountPath: /etc/drivewatch, readOnly: true }
            - { name: mountinfo, mountPath: /host/mountinfo, readOnly: true }
            - { name: udev, mountPath: /run/udev/data, readOnly: true }
      volumes:
        - name: config
          configMap:
            name: drivewatch
        - name: socket
          emptyDir: {}
        # Not /var/lib/drivewatch, which is the packages'.
        - name: state
          hostPath: { path: /var/lib/drivewatch-pod, type: DirectoryOrCreate }
        - name: dev
          hostPath: { path: /dev, type: Directory }
        # The node's mounts and partition types, for "used by" and "safe to pull".
        - name: mountinfo
          hostPath: { path: /proc/1/mountinfo, type: File }
        - name: udev
          hostPath: { path: /run/udev/data, type: DirectoryOrCreate }
