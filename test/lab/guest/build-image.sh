#!/bin/bash
# Turns the packages in ./debs into vmlinuz, initrd and root.img, with no mount, no chroot and no root.
set -euo pipefail
here=$(dirname "$0")
PATH=$PATH:/usr/sbin:/sbin
umask 022

mkdir -p root/usr/{bin,sbin,lib,lib64} root/var/lib/dpkg/{info,updates} root/opt/lab
for name in bin sbin lib lib64; do ln -s "usr/$name" "root/$name"; done

# No maintainer script runs, so no service is enabled. The status file lets `dpkg -i` see its dependencies met.
for deb in debs/*.deb; do
  dpkg-deb --fsys-tarfile "$deb" | tar -x -C root --keep-directory-symlink \
    --exclude=./usr/share/{doc,man,locale} --exclude='*/kernel/'{sound,drivers/{gpu,media,net/wireless,net/ethernet,infiniband}}
  control=$(dpkg-deb -f "$deb")
  printf '%s\nStatus: install ok installed\n\n' "$control" >>root/var/lib/dpkg/status
  name=${deb#debs/}
  : >"root/var/lib/dpkg/info/${name%%_*}.list"
done
mkdir extra
for deb in peers/*.deb; do dpkg-deb -x "$deb" extra; done
cp -r extra/usr/share/prometheus-node-exporter-collectors root/usr/share/
busybox=$(find "$PWD/extra" -type f -path '*bin/busybox')
cp "$busybox" root/usr/bin/

# The guest's own kmod does the work, so that the host needs none.
version=$(ls root/usr/lib/modules)
libraries=root/usr/lib/x86_64-linux-gnu
kmod() { "$libraries/ld-linux-x86-64.so.2" --library-path "$libraries" --argv0 "$1" root/usr/bin/kmod "${@:2}"; }
kmod depmod -b root "$version"

cp root/usr/share/base-passwd/passwd.master root/etc/passwd
cp root/usr/share/base-passwd/group.master root/etc/group
echo 0123456789abcdef0123456789abcdef >root/etc/machine-id
echo lab >root/etc/hostname
echo '127.0.0.1 localhost lab' >root/etc/hosts
ln -s mawk root/usr/bin/awk
ln -s which.debianutils root/usr/bin/which
install -m 755 "$here/shell.sh" root/usr/sbin/lab-shell
mkdir -p root/etc/systemd/system/multi-user.target.wants
cat >root/etc/systemd/system/lab-shell.service <<UNIT
[Unit]
After=systemd-user-sessions.service
[Service]
ExecStart=/usr/sbin/lab-shell
Restart=always
UNIT
ln -s ../lab-shell.service root/etc/systemd/system/multi-user.target.wants/
for unit in getty.target systemd-firstboot.service systemd-hwdb-update.service systemd-journal-catalog-update.service; do
  ln -s /dev/null "root/etc/systemd/system/$unit"
done

mkdir -p initramfs/{bin,dev,new}
cp "$busybox" initramfs/bin/
{
  echo '#!/bin/busybox sh'
  kmod modprobe -d root -S "$version" -C /dev/null --show-depends -a virtio_pci virtio_blk virtio_console virtio_net crc32c_generic ext4 |
    awk '$1 == "insmod" && !seen[$2]++ { print $2 }' | while read -r module; do
    cp "$module" initramfs/
    echo "/bin/busybox insmod /${module##*/}"
  done
  echo '/bin/busybox mount -t devtmpfs dev /dev'
  echo '/bin/busybox mount -t ext4 /dev/vda /new'
  echo '/bin/busybox mount -t ext4 -o ro /dev/vdb /new/opt/lab'
  echo 'exec /bin/busybox switch_root /new /lib/systemd/systemd'
} >initramfs/init
chmod +x initramfs/init
(cd initramfs && find . | "$busybox" cpio -o -H newc) >initrd

mv root/boot/vmlinuz-* vmlinuz
mke2fs -q -t ext4 -d root root.img 2G
rm -rf root initramfs extra debs peers
